from suite.report import table
