"""The CPLEX LP format: words.py cuts text into tokens, and reader.py makes statements and a model of them."""
