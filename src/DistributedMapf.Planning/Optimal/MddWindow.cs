namespace DistributedMapf.Planning.Optimal;

/// <summary>The nodes of a diagram at one vertex, at the steps from <c>First</c> to <c>Last</c>.</summary>
internal readonly record struct MddWindow(int Vertex, int First, int Last);
