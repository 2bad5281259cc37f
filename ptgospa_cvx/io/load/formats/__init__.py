"""Sources that are not plain tables: each module turns one kind into a table or a set."""
