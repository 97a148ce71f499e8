"""A planner's tables, as CSV, TSV or a workbook."""
