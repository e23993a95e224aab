"""The engines `tabu` and `tandem`, after Di Gaspero and Schaerf."""
