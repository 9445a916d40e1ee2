namespace DistributedMapf.Space;

/// <summary>A straight way from one node to another, in one direction.</summary>
/// <param name="To">The node that it leads to.</param>
/// <param name="Resource">
/// What a robot holds while it drives there. Both directions of a two-way lane share one.
/// </param>
/// <param name="Heading">The facing of a robot that drives forwards along it.</param>
/// <param name="Length">Rounded by the graph's scale as times are, so that sums of lengths are exact too.</param>
/// <param name="Duration">The ticks that it takes to drive, at least one.</param>
internal readonly record struct Lane(int To, int Resource, Facing Heading, long Length, long Duration);
