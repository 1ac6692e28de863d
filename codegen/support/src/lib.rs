//! The reader, writer and XSD value types behind code that fieldbind-codegen generates.
