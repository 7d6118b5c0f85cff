"""From a scheme to a Boolean function that can be evaluated: circuit, modules, diagrams."""
