using System.CommandLine;
using DistributedMapf.Benchmarks;
using DistributedMapf.Benchmarks.Planning;

RootCommand root = new("Benchmarks of DistributedMapf. Each prints Markdown tables; run one at a time on an idle machine.");
root.Add(new OptimalBenchmark());
root.Add(new WorkersBenchmark());
root.Add(new TechniquesBenchmark());
foreach (var command in GraphBench.Commands)
    root.Subcommands.Add(command);
root.Add(ClusterCommand.Create());
return await root.Parse(args).InvokeAsync();
