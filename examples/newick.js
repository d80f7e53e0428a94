// newick-js as a program: orchard gate read_newick --command "node examples/newick.js"
const { parse } = require("newick-js");

function arcs(line) {
  const { graph, root } = parse(line);
  const parents = [...graph[1]].map(([parent]) => parent);
  // A leaf is answered by name, and any other vertex by number.
  const shown = (v) => (parents.includes(v) ? parents.indexOf(v) : (v.label ?? ""));
  // The gate drops an arc above the root, and with it a single vertex is a list of arcs too.
  return [[-1, shown(root)], ...[...graph[1]].map(([u, v]) => [shown(u), shown(v)])];
}

require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  try {
    console.log(JSON.stringify(arcs(line)));
  } catch (error) {
    console.log(`error: ${error.message}`);
  }
});
