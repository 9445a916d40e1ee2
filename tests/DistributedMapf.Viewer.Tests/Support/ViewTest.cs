namespace DistributedMapf.Viewer.Tests;

/// <summary>Runs the real program in a folder of its own, which holds the examples and a crossing.</summary>
[Trait("Needs", "Processes")]
public abstract class ViewTest : IDisposable
{
    /// <summary>
    /// Two corridors that cross at [2, 2]. Agent 0 drives east and passes first; agent 1 waits a step for it, and
    /// drives south.
    /// </summary>
    protected const string Crossing = "cross.map cross.scen --plan cross.json";

    protected ViewTest()
    {
        Directory.CreateSymbolicLink(Files["examples"], Repository.PathOf("examples"));
        Files.Write("cross.map", "type octile\nheight 5\nwidth 6\nmap\n@@.@@@\n@@.@@@\n......\n@@.@@@\n@@.@@@\n");
        Files.Write("cross.scen", "version 1\n0\tcross.map\t6\t5\t0\t2\t5\t2\t0\n0\tcross.map\t6\t5\t2\t0\t2\t4\t0\n");
        SavePlan("cross.json", East, [(2, 0), (2, 1), (2, 1), (2, 2), (2, 3), (2, 4)]);
    }

    protected static (int X, int Y)[] East => [(0, 2), (1, 2), (2, 2), (3, 2), (4, 2), (5, 2)];

    private protected Scratch Files { get; } = new();

    public void Dispose()
    {
        Files.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void SavePlan(string name, params (int X, int Y)[][] paths) =>
        PlanFile.Write(
            new(paths.Select((path, agent) => ($"{agent}", path.Select(cell => new Place(cell.X, cell.Y))))),
            Files[name]);

    private protected Task<Exit> Dmapf(string line) =>
        Child.RunAsync(Child.Dmapf, line.Split(' '), folder: Files.Folder);
}
