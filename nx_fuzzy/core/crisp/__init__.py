"""The crisp partition: searched, given, or carried over from an earlier one."""
