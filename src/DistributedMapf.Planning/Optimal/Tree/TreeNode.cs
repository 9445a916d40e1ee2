namespace DistributedMapf.Planning.Optimal.Tree;

/// <summary>An open node of the constraint tree.</summary>
/// <param name="Edits">Its constraints and paths.</param>
/// <param name="Bound">No plan below it costs less.</param>
/// <param name="Conflicts">How many it has, or is guessed to have; fewer go first among equal bounds.</param>
/// <param name="Evaluated">Whether its paths are all planned and its heuristic is in the bound.</param>
internal readonly record struct TreeNode(NodeEdit Edits, long Bound, int Conflicts, bool Evaluated);
