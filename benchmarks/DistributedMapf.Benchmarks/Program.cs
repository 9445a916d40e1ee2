using System.CommandLine;
using DistributedMapf.Benchmarks;

RootCommand root = new("Benchmarks of DistributedMapf. Each prints Markdown tables; run one at a time on an idle machine.");

// Each concrete subclass of Command in this program is a benchmark.
var declared = typeof(Program).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Command)) && !type.IsAbstract).Select(Activator.CreateInstance).OfType<Command>();
foreach (var command in declared.Concat(GraphBench.Commands).Append(ClusterCommand.Create()).OrderBy(command => command.Name, StringComparer.Ordinal))
    root.Subcommands.Add(command);
return await root.Parse(args).InvokeAsync();
