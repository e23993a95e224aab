"""The file formats of the public benchmarks."""
