"""The default engine: staged annealing between tabu repair and tabu polish."""
