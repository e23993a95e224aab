"""Quick proofs that a problem cannot be solved, each with a cure."""
