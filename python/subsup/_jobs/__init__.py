"""Three jobs straight from users' own files, data frames and arrays."""
