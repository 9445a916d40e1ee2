using DistributedMapf.Planning.Covering;
using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Heuristics;

/// <summary>
/// What two agents must add to their costs to keep clear of each other: at least one of the options, in full.
/// With no option, they cannot keep clear.
/// </summary>
internal sealed class Dependency
{
    private Dependency(CostPair[] options)
    {
        Options = options;
        Least = options.Length == 0 ? Time.Never : (int)options[0].Sum;
    }

    /// <summary>Both can keep their costs.</summary>
    public static Dependency None { get; } = new([new(0, 0)]);

    /// <summary>One of the two pays at least one step.</summary>
    public static Dependency Unit { get; } = Weighted(1);

    /// <summary>Extra costs by rising sum. None asks at least as much of both agents as another.</summary>
    public CostPair[] Options { get; }

    /// <summary>The least that the two add together.</summary>
    public int Least { get; }

    /// <summary>The two pay the weight together, and may divide it in any way.</summary>
    public static Dependency Weighted(int weight)
    {
        var options = new CostPair[weight + 1];
        for (var share = 0; share <= weight; share++)
            options[share] = new(share, weight - share);
        return new(options);
    }

    /// <summary>The two pay one of these options, which are used as scratch space.</summary>
    public static Dependency OneOf(Span<CostPair> options)
    {
        var front = CostPair.ParetoFront(options);
        return front is [(0, 0)] ? None : new(front);
    }
}
