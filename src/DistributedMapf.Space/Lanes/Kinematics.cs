namespace DistributedMapf.Space;

/// <summary>How a robot moves: along lanes at an even speed, and by turning on the spot at nodes.</summary>
/// <param name="Pace">The time to drive one unit of length at full speed.</param>
/// <param name="QuarterTurn">The time to turn by 90 degrees. Other angles take their share.</param>
/// <param name="CanReverse">Whether it may drive a lane backwards.</param>
internal sealed record Kinematics(double Pace, double QuarterTurn, bool CanReverse);
