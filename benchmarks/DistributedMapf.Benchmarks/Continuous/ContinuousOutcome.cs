namespace DistributedMapf.Benchmarks;

/// <summary>What one program made of one continuous problem.</summary>
/// <param name="Cost">The cost of its plan, if it found one.</param>
/// <param name="CostAlone">The sum of the agents' costs when each is alone.</param>
/// <param name="Seconds">The time of the search.</param>
internal sealed record ContinuousOutcome(double? Cost, double CostAlone, double Seconds);
