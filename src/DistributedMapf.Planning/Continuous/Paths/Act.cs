namespace DistributedMapf.Planning.Continuous;

/// <summary>
/// An act: a move or a wait that starts at a given time. An agent that stays at its goal ends by parking: a wait there
/// that never ends.
/// </summary>
internal readonly record struct Act(int Move, long Start, bool Parks = false);
