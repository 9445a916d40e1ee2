using System.Diagnostics;

namespace DistributedMapf.Space;

/// <summary>
/// The way that a robot faces, clockwise from north. Most facings are a whole number of thousandths of a degree.
/// One that a node asks for may not be, as -90 or 33.3333 is not. It is then kept as a reference to that node, so that
/// a schedule gives the angle exactly as the user wrote it. <see cref="LaneGraph.ToDegrees"/> resolves both kinds.
/// </summary>
/// <param name="Code">Thousandths of a degree, or a full turn plus a node. Checkpoints store it.</param>
internal readonly record struct Facing(int Code)
{
    public const int PerDegree = 1000;
    public const int FullTurn = 360 * PerDegree;

    /// <summary>As a goal: whichever way the robot happens to face.</summary>
    public static Facing Any => new(-1);

    /// <summary>Whether <see cref="Code"/> is the angle itself.</summary>
    public bool IsAngle => Code is >= 0 and < FullTurn;

    /// <summary>The node whose facing this is, if it is no angle.</summary>
    public int Node
    {
        get
        {
            Debug.Assert(Code >= FullTurn, "Only the facing of a node has a node.");
            return Code - FullTurn;
        }
    }

    public Facing Opposite
    {
        get
        {
            Debug.Assert(IsAngle, "Only an angle has an opposite.");
            return new((Code + (FullTurn / 2)) % FullTurn);
        }
    }

    /// <summary>Rounds an angle of -360 to 360 degrees.</summary>
    public static Facing FromDegrees(double degrees) =>
        new(((int)Math.Round(degrees * PerDegree) + FullTurn) % FullTurn);

    public static Facing OfNode(int node) => new(FullTurn + node);
}
