"""The paper's figures and claims, from a campaign's stored results.

Results become tables, and tables become figures and verdicts. So the CSV files beside a figure
hold exactly what it shows.
"""
