"""Read and write the files and objects in which other programs hold a network.

Every source becomes a table with a row for each edge, so all pass the same checks, in `edge_list`.
`columns` decides which column is which. `graphs` and `matrices` make such tables, the latter from
what `arrays` and `text_matrices` parse. `published` fetches the paper's networks, and `save` writes
a network out. The formats are listed in `learnwalk.load`.
"""
