# ape's readers as a program: orchard gate read_newick --command "Rscript examples/ape.R"

arcs <- function(line) {
  bare <- gsub("'[^']*'|\"[^\"]*\"|\\[[^]]*\\]", "", line)
  # ape has no tree of one vertex, so that gets a root arc, which the gate drops.
  if (!grepl("[(),]", bare)) line <- sub("^(.*?)(;?)$", "(\\1)\\2", line, perl = TRUE)
  # read.evonet raises an error on a tree.
  x <- if (grepl("#", bare)) ape::read.evonet(text = line) else ape::read.tree(text = line)
  ends <- rbind(x$edge, x$reticulation)
  # Tips are numbered first, and are answered by name.
  tips <- sprintf('"%s"', gsub('(["\\\\])', "\\\\\\1", x$tip.label))
  if (is.null(ends) || anyNA(ends)) stop("ape gave no arcs, or one with a missing end")
  # Every tip counts as a taxon in ape, so one that arcs leave has its leaf hung under it.
  parents <- intersect(seq_along(tips), ends[, 1])
  heads <- ifelse(ends[, 2] %in% setdiff(seq_along(tips), parents), tips[ends[, 2]], ends[, 2])
  sprintf("[%s]", paste0("[", c(ends[, 1], parents), ",", c(heads, tips[parents]), "]", collapse = ","))
}

invisible(loadNamespace("ape"))  # without it, fail now and blame no network
input <- file("stdin", "r")
while (length(line <- readLines(input, 1))) {
  writeLines(tryCatch(arcs(line), error = function(e) paste("error:", gsub("\n", " ", e$message))))
  flush(stdout())
}
