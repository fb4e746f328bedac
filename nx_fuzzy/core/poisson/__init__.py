"""The Poisson model (Ball, Karrer and Newman 2011), with a background.

Each edge is explained by a community that its two ends share, or by chance:

    A_ij ~ Poisson(lambda_ij),   lambda_ij = sum_c theta_ic theta_jc + b k_i k_j / 2m.

With ``S_c = sum_j theta_jc``, node i is expected to have the weight ``theta_ic S_c`` through
community c. Its memberships are in proportion to those weights.
"""
