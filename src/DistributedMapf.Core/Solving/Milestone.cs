namespace DistributedMapf;

/// <summary>What a search had at one moment.</summary>
/// <param name="Elapsed">Its running time until then.</param>
/// <param name="Cost">The cost of its best plan; null before it has one.</param>
/// <param name="LowerBound">Its best lower bound.</param>
public readonly record struct Milestone(TimeSpan Elapsed, double? Cost, double LowerBound);
