"""What the oracle needs for `zoom-plus`: its rule, one judge, and its cases."""
