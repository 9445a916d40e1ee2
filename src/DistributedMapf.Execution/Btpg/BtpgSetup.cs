namespace DistributedMapf.Execution;

/// <summary>
/// What a BTPG job's coordinator and workers work out from the plan. Immutable, and made once in a process.
/// </summary>
internal sealed class BtpgSetup
{
    /// <summary>The tables take some 50 bytes for each edge.</summary>
    public const long MostType2Edges = 30_000_000;

    // A wider window feeds more workers, but repeats more checks and finds slightly fewer pairs.
    private const int GroupsForEachInFlight = 32;
    private const int SmallestWindow = 8;
    private const int LargestWindow = 256;

    /// <exception cref="InputException">The plan cannot become a BTPG.</exception>
    /// <exception cref="OperationCanceledException">The plan is sound, but the time has run out.</exception>
    public BtpgSetup(Plan plan, GraphOptions options, ExecutionModel model, RouteSet routes, CancellationToken deadline)
    {
        Options = options;
        Model = model;
        Type2Edges = routes.CountType2Edges();
        if (Type2Edges > MostType2Edges)
        {
            throw new InputException(
                $"the plan has {Type2Edges} type-2 edges, and a BTPG is built for at most {MostType2Edges}; "
                + $"use {Mention.GraphKind.SetTo(GraphKind.Tpg)}",
                plan.Origin?.File);
        }

        WaitFor = new(routes, options.Method ?? GraphMethod.Max, deadline);
        Window = options.BatchSize
            ?? Math.Clamp(WaitFor.Groups.Length / GroupsForEachInFlight, SmallestWindow, LargestWindow);
    }

    public GraphOptions Options { get; }

    public ExecutionModel Model { get; }

    public long Type2Edges { get; }

    public WaitForGraph WaitFor { get; }

    /// <summary>How many groups the first pass has in flight.</summary>
    public int Window { get; }

    /// <summary>Whether the groups that the first pass leaves fixed are checked again.</summary>
    public bool HasLaterPasses => !Options.FirstPassOnly && WaitFor.Method switch
    {
        // A later pass takes settled groups out of the clocks again, which only exact clocks allow.
        GraphMethod.Max => VectorClocks.AreExact(WaitFor.Routes),
        GraphMethod.Optimized => true,

        // BTPG-naive never loses a cycle by gaining a pair, so it has nothing to look at again.
        _ => false,
    };

    /// <summary>Whether a group's shape and the options allow it to be paired.</summary>
    public bool IsCandidate(int number)
    {
        var group = WaitFor.Groups[number];
        return group.IsPairable && (Options.Groups || group.Length == 1);
    }

    /// <summary>The graph in which these groups, given in rising order, are paired and all others fixed.</summary>
    public ExecutionGraph Assemble(int[] pairedGroups)
    {
        // Groups are numbered latest first, and a graph lists its pairs earliest first.
        var routes = WaitFor.Routes;
        var pairs = Array.ConvertAll(pairedGroups, group => WaitFor.Groups[group].ToRun(routes));
        Array.Reverse(pairs);
        return new(GraphKind.Btpg, Model, routes, [.. NeededOrders.Of(routes, WaitFor.VisitsTo, pairs)], pairs);
    }
}
