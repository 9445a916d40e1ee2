namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>One agent's path.</summary>
internal readonly record struct AgentPath(int Agent, int[] Path);
