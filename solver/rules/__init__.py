"""The kinds of rule. Each has one home, and `registry` lists them all."""
