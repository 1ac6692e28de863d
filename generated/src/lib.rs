//! Typed readers and writers for the engineering files of building and industrial automation.
