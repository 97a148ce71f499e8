"""The sheets by which a workbook that we wrote holds all that is not a task or a resource."""
