"""From a sheet to its reading, which gives each column a role, and from that to rows of states."""
