using System.Text.Json;
using DistributedMapf.Formats;

namespace DistributedMapf.Cli.Tests;

/// <summary>Runs the real program in a folder of its own.</summary>
public abstract class CommandTest : IDisposable
{
    protected const string Unhurried = Instances.UnhurriedFlags;

    protected static readonly string Example =
        $"{Repository.PathOf("examples/warehouse.map")}\t{Repository.PathOf("examples/warehouse.scen")}";

    private protected Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static long Number(JsonElement json, string field) => json.GetProperty(field).GetInt64();

    protected static string? Text(JsonElement json, string field) => json.GetProperty(field).GetString();

    protected static void AssertHas(JsonElement json, params string[] fields) =>
        Assert.Empty(fields.Except(json.EnumerateObject().Select(field => field.Name)));

    /// <summary>Splits a command line at spaces, but keeps the example's paths whole.</summary>
    private protected static string[] Words(string line)
    {
        const string Placeholder = "\0";
        var words = line.Replace(Example, Placeholder, StringComparison.Ordinal).Split(' ');
        return [.. words.SelectMany(word => word == Placeholder ? Example.Split('\t') : [word])];
    }

    private protected Task<Exit> Dmapf(string line) => Child.RunAsync(Child.Dmapf, Words(line), folder: Files.Folder);

    private protected Child Start(string line) => new(Child.Dmapf, Words(line), folder: Files.Folder);

    /// <summary>Writes NAME.map and NAME.scen, and gives both names.</summary>
    private protected string Save(string name, Problem problem)
    {
        OutputFile.WriteText(Files[$"{name}.map"], writer => MovingAiMap.Write(problem.Map, writer));
        OutputFile.WriteText(Files[$"{name}.scen"], writer => MovingAiScenario.Write(problem, $"{name}.map", writer));
        return $"{name}.map {name}.scen";
    }

    /// <summary>A problem, with flags under which its search outlasts any test.</summary>
    private protected string Endless() => $"{Save("long", Instances.Corridor(60))} {Instances.PlainSearchFlags}";
}
