"""Measures of memberships: quality, roles, comparison, links and summaries."""
