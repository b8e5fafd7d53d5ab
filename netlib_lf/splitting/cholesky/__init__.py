"""A supernodal LDLᵀ factorisation that compiled loops can call, and that can be stopped part-way.

The libraries with wheels offer neither: QDLDL has no supernodes, and CHOLMOD's bindings are under the GPL.

The order is by minimum degree, with the few crowded nodes last. Short columns are eliminated entry by entry, and the
rest form panels, in strips of four columns that fill a vector register.
"""
