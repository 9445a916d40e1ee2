namespace DistributedMapf;

/// <summary>A robot that stops for good, and says so. It keeps the places that it is cleared to.</summary>
/// <param name="Agent">Its index, from 0.</param>
/// <param name="Step">The first step, from 1, in which it cannot move.</param>
public readonly record struct Breakdown(int Agent, int Step);
