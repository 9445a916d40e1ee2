using DistributedMapf.Planning.Search;

namespace DistributedMapf.Planning.Optimal.Heuristics;

/// <summary>Extra costs for two agents.</summary>
internal readonly record struct Option(int First, int Second);

/// <summary>
/// What two agents must add to their costs to keep clear of each other: at least one of the options, in full.
/// With no option, they cannot.
/// </summary>
internal sealed class Dependency
{
    private Dependency(Option[] options)
    {
        Options = options;
        Least = options.Length == 0 ? Time.Never : options[0].First + options[0].Second;
    }

    public static Dependency None { get; } = new([new(0, 0)]);

    /// <summary>One of the two pays at least one step.</summary>
    public static Dependency Unit { get; } = Weighted(1);

    /// <summary>By their sums, the least first. None makes another needless.</summary>
    public Option[] Options { get; }

    /// <summary>The least that the two add together.</summary>
    public int Least { get; }

    /// <summary>The weight may be shared out in any way.</summary>
    public static Dependency Weighted(int weight)
    {
        var options = new Option[weight + 1];
        for (var share = 0; share <= weight; share++)
            options[share] = new(share, weight - share);
        return new(options);
    }

    /// <summary>Sorts the options, and drops those that ask at least as much of both agents as another.</summary>
    public static Dependency OneOf(List<Option> options)
    {
        options.Sort(static (one, other) => one.First + one.Second - other.First - other.Second);
        var kept = 0;
        for (var index = 0; index < options.Count; index++)
        {
            var needless = false;
            for (var earlier = 0; earlier < kept; earlier++)
                needless |= options[earlier].First <= options[index].First && options[earlier].Second <= options[index].Second;
            if (!needless)
                options[kept++] = options[index];
        }

        options.RemoveRange(kept, options.Count - kept);
        return options is [(0, 0)] ? None : new([.. options]);
    }
}
