using System.CommandLine;

RootCommand root = new("Benchmarks of DistributedMapf. Each prints Markdown tables; run one at a time on an idle machine.");
return await root.Parse(args).InvokeAsync();
