"""The page that tells an author what readers will miss, and its tables."""
