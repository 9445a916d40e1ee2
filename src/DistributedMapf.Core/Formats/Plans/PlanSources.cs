namespace DistributedMapf.Formats;

/// <summary>The files that a plan was made for, which some formats name.</summary>
internal sealed record PlanSources(string? MapFile = null, string? ScenarioFile = null);
