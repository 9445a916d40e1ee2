namespace DistributedMapf;

/// <summary>Settings that every computation takes. Immutable, and checked when the computation starts.</summary>
public abstract record ComputeOptions
{
    private const int MostWorkers = 4096;

    /// <summary>When to stop with the best result so far; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Fixes every random choice.</summary>
    public int Seed { get; init; }

    /// <summary>How many workers to use; null for one a core.</summary>
    public int? Workers { get; init; }

    internal int ThreadCount => Workers ?? Environment.ProcessorCount;

    /// <exception cref="InputException">A setting is out of range.</exception>
    internal virtual void Check()
    {
        if (TimeLimit <= TimeSpan.Zero)
            throw new InputException("the time limit must be more than 0 seconds");
        if (Workers is < 1 or > MostWorkers)
            throw new InputException($"the number of workers must be 1 to {MostWorkers}, not {Workers}");
    }

    /// <summary>It is not generic, since each enum's copy would have to be compiled at start-up.</summary>
    private protected static void CheckDefined(Enum value)
    {
        var type = value.GetType();
        if (!Enum.IsDefined(type, value))
            throw new InputException($"{value} is not a {type.Name}");
    }
}
