using System.Diagnostics;
using System.Runtime.InteropServices;

namespace DistributedMapf.Execution;

/// <summary>
/// Keeps the agents that have not arrived sorted by the planned time of their next visit, then by number.
/// </summary>
/// <param name="routes">The routes.</param>
/// <param name="positionOf">Each agent's position, which the owner changes.</param>
internal sealed class StepOrder(RouteSet routes, int[] positionOf)
{
    // The first `count` of each are in use, in the same order.
    private readonly int[] agents = new int[positionOf.Length];
    private readonly Key[] keys = new Key[positionOf.Length];
    private int count;

    // During an update, the new keys of the agents that moved, sorted.
    private readonly Key[] movedKeys = new Key[positionOf.Length];

    public ReadOnlySpan<int> Agents => agents.AsSpan(0, count);

    public void Reset()
    {
        count = 0;
        for (var agent = 0; agent < positionOf.Length; agent++)
        {
            if (positionOf[agent] == routes.Goal(agent))
                continue;
            agents[count] = agent;
            keys[count] = KeyOf(agent);
            count++;
        }

        MemoryMarshal.Cast<Key, long>(keys.AsSpan(0, count)).Sort(agents.AsSpan(0, count));
    }

    /// <summary>
    /// Sorts again after a step. The agents that moved keep their order among themselves but for planned waits, so an
    /// insertion sort of them is quick. They are then merged with the others.
    /// </summary>
    public void Update()
    {
        var stayed = 0;
        var moved = 0;
        foreach (var key in keys.AsSpan(0, count))
        {
            var agent = key.Agent;
            if (positionOf[agent] == routes.Goal(agent))
                continue;
            var newKey = KeyOf(agent);
            if (newKey.Packed == key.Packed)
            {
                keys[stayed] = key;
                stayed++;
                continue;
            }

            var slot = moved;
            for (; slot > 0 && movedKeys[slot - 1].IsAfter(newKey); slot--)
                movedKeys[slot] = movedKeys[slot - 1];
            movedKeys[slot] = newKey;
            moved++;
        }

        // Merging from the back overwrites no key that has yet to be placed.
        count = stayed + moved;
        for (var slot = count - 1; slot >= 0; slot--)
        {
            Key last;
            if (moved == 0 || (stayed > 0 && keys[stayed - 1].IsAfter(movedKeys[moved - 1])))
            {
                stayed--;
                last = keys[stayed];
            }
            else
            {
                moved--;
                last = movedKeys[moved];
            }

            keys[slot] = last;
            agents[slot] = last.Agent;
        }
    }

    private Key KeyOf(int agent) => Key.Of(routes.TimeOf[positionOf[agent] + 1], agent);

    /// <summary>
    /// A planned time in the high 32 bits and an agent in the low, so that one comparison orders by both.
    /// </summary>
    private readonly record struct Key(long Packed)
    {
        private const int AgentBits = 32;

        public int Agent => (int)Packed;

        public static Key Of(int plannedTime, int agent)
        {
            Debug.Assert(plannedTime >= 0 && agent >= 0, "Neither part has a sign that could spill into the other.");
            return new(((long)plannedTime << AgentBits) + agent);
        }

        public bool IsAfter(Key other) => Packed > other.Packed;
    }
}
