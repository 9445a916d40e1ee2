namespace DistributedMapf.Formats;

/// <summary>
/// What a column of a table of robots gives. Readers rely on the order: x, y and z follow the start, and the goal.
/// </summary>
internal enum RobotField
{
    Other,
    Name,
    Start,
    StartX,
    StartY,
    StartZ,
    Goal,
    GoalX,
    GoalY,
    GoalZ,
}
