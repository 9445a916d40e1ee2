namespace DistributedMapf.Planning.Independence;

/// <summary>Two agents whose paths conflict.</summary>
internal readonly record struct AgentPair(int First, int Second);
