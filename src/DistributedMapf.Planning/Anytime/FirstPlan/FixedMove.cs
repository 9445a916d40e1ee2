namespace DistributedMapf.Planning.Anytime.FirstPlan;

/// <summary>
/// An agent's next position, fixed in advance: a constraint of <see cref="Lacam"/>. It is the head of a linked list
/// of <c>Count</c> such moves, for different agents.
/// </summary>
internal sealed record FixedMove(int Agent, int Vertex, FixedMove? Previous, int Count);
