"""Memberships and groups, in each form that users have them."""
