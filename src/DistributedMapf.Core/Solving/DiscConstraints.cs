namespace DistributedMapf;

/// <summary>
/// How a collision of two discs is split into constraints, after Walker, Sturtevant and Felner (2020).
/// The first five lose no plan, so they change the speed of the optimal search and never its cost.
/// </summary>
public enum DiscConstraints
{
    /// <summary>Each agent's move, at its time.</summary>
    Classic,

    /// <summary>Each agent's move, for as long as it would collide with the other's.</summary>
    Time,

    /// <summary>
    /// The largest two sets of moves that all collide with each other (the max-vertex biclique), at their times.
    /// </summary>
    Mvb,

    /// <summary>One agent's move, against everything of the other's that collides with it.</summary>
    Tma,

    /// <summary>The max-vertex biclique, each move for as long as it would collide with the whole other side.</summary>
    Tab,

    /// <summary>
    /// For the greedy search: <see cref="Tab"/> and, on condition, everything that collides with the other agent's
    /// move.
    /// </summary>
    Tcc,

    /// <summary>
    /// For the greedy search: <see cref="Tcc"/> and, on condition, everything that collides with the other agents'
    /// paths.
    /// </summary>
    Tcp,
}
