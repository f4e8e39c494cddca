"""Query results gathered and put into words, for the command line, the plots, the report and the web page alike."""
