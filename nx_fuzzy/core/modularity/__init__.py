"""The modularity model. Its kernels load Numba, so import it only when it runs."""
