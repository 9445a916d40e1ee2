using System.Text.Json;
using DistributedMapf.Testing;

namespace DistributedMapf.Benchmarks;

/// <summary>
/// One run of <c>dmapf graph</c> in the lockstep model, as a whole process that also writes the graph.
/// </summary>
internal sealed record GraphRun(TimedProcess Process, JsonElement Answer, ExecutionGraph Graph)
{
    /// <summary>The same settings, for a graph that is built in this process.</summary>
    public static readonly GraphOptions Lockstep = new() { Model = ExecutionModel.Lockstep };

    public static GraphRun Of(string dmapf, string plan, params string[] flags)
    {
        using var files = new Scratch();
        var graphFile = files["graph.tmp"];
        string[] arguments = ["graph", plan, "--model", "lockstep", "--json", "-o", graphFile, .. flags];
        var process = TimedProcess.Run(Path.GetFullPath(dmapf), arguments, TimeSpan.FromMinutes(5));
        process.RequireSuccess("dmapf", plan);
        return new(process, process.ParseJson(), GraphFile.Read(graphFile));
    }

    public int Count(string field) => Answer.GetProperty(field).GetInt32();
}
