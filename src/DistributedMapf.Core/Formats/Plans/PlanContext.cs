namespace DistributedMapf.Formats;

/// <summary>The problem that a plan is read for. Some formats leave out the agents' starts, or their order.</summary>
/// <param name="Count">How many agents the caller asked for, if any.</param>
/// <param name="ProblemOf">Reads the problem with that many agents.</param>
internal sealed record PlanContext(int? Count, Func<int, Problem> ProblemOf);
