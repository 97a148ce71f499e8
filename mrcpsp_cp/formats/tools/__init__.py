"""The files of planning tools: MS Project, Primavera P6 and GanttProject."""
