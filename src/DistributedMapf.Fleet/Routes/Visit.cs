namespace DistributedMapf.Fleet.Routes;

/// <summary>
/// One robot's passage through one place. It is linked to its neighbours on the route, and to those in the order of
/// the place. Links are ids within one <see cref="VisitOrder"/>; a message names a visit by robot and sequence number.
/// </summary>
internal struct Visit
{
    /// <summary>In place of an id, where there is no such visit.</summary>
    public const int None = -1;

    /// <summary>
    /// When a robot leaves the last place of its route. A few of these can be added without overflow.
    /// </summary>
    public const long Never = 1L << 60;

    /// <summary>When the robot is forecast to enter the place or, if it is there, when it did.</summary>
    public long Enter;

    /// <summary>When it enters the next place, or <see cref="Never"/>.</summary>
    public long Leave;

    /// <summary>The robot, or <see cref="None"/> once the visit is dropped.</summary>
    public int Robot;

    /// <summary>How many moves the robot has made by then.</summary>
    public int Sequence;

    public int Place;

    /// <summary>The neighbours on the robot's route.</summary>
    public int Previous, Next;

    /// <summary>The neighbours in the order of the place.</summary>
    public int Before, After;
}
