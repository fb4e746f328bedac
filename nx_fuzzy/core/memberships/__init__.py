"""From a crisp partition to memberships: the rule, smoothing and pruning."""
