namespace DistributedMapf.Planning.Anytime.Repair;

/// <summary>One agent's path.</summary>
internal readonly record struct Route(int Agent, int[] Path);
