using DistributedMapf.Execution;

namespace DistributedMapf.Cluster.Tests;

/// <summary>
/// Two robots whose routes of seven places cross at index 3. Whichever is cleared into the crossing first has it.
/// </summary>
internal static class SmallGraph
{
    public static ExecutionGraph Graph { get; } =
        GraphBuilder.Build(
            Instances.Named("a0 a1 a2 X a4 a5 a6", "b0 b0 b0 b1 b2 X b4 b5 b6"),
            new() { KeepHarmfulPairs = true }).Graph;
}
