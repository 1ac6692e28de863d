//! Opens and resolves the engineering files of building and industrial automation.
