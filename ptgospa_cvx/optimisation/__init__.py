"""From a table of costs to an assignment with its bounds."""
