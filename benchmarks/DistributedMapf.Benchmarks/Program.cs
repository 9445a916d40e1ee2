using System.CommandLine;
using DistributedMapf.Benchmarks;

RootCommand root = new("Benchmarks of DistributedMapf. Each prints Markdown tables; run one at a time on an idle machine.");
foreach (var command in GraphBench.Commands)
    root.Subcommands.Add(command);
return await root.Parse(args).InvokeAsync();
