namespace DistributedMapf.Formats;

/// <summary>Is told of the memory that the reading of one request takes, and may refuse it.</summary>
internal interface IReadingBudget
{
    /// <summary>The most steps that a plan's counts, times and aliases may stand for.</summary>
    long MostSteps { get; }

    /// <summary>Grants more memory, or throws.</summary>
    void Take(long bytes);
}
