namespace DistributedMapf.Planning.Continuous;

/// <summary>The squares from one to another, all included.</summary>
internal readonly record struct SquareBox(int Left, int Top, int Right, int Bottom);

/// <summary>Cuts the floor into squares about as wide as a move, to find quickly what is near a move.</summary>
internal sealed class SpatialIndex
{
    private const int MostAcross = 1 << 14;

    private readonly MoveGraph graph;
    private readonly Point corner;
    private readonly double perUnit;
    private readonly int columns;

    public SpatialIndex(MoveGraph graph)
    {
        this.graph = graph;
        var least = graph.Points[0];
        var most = least;
        foreach (var (x, y) in graph.Points)
        {
            least = new(Math.Min(least.X, x), Math.Min(least.Y, y));
            most = new(Math.Max(most.X, x), Math.Max(most.Y, y));
        }

        corner = new(least.X - graph.CollisionDistance, least.Y - graph.CollisionDistance);
        var width = most.X + graph.CollisionDistance - corner.X;
        var height = most.Y + graph.CollisionDistance - corner.Y;
        var smallest = Math.Max(Math.Sqrt(width * height / graph.Points.Length), Math.Max(width, height) / MostAcross);
        perUnit = 1 / Math.Max(graph.UsualLength + graph.CollisionDistance, smallest);
        columns = (int)(width * perUnit) + 1;
        Count = columns * ((int)(height * perUnit) + 1);
    }

    public int Count { get; }

    public int NumberOf(int column, int row) => (row * columns) + column;

    /// <summary>The squares that a disc may touch during a move.</summary>
    public SquareBox BoxOf(int move)
    {
        var from = graph.Points[graph.Sources[move]];
        var to = graph.Points[graph.Arcs[move].Vertex];
        var radius = graph.CollisionDistance / 2;
        return new(
            Square(double.MinNative(from.X, to.X) - radius - corner.X),
            Square(double.MinNative(from.Y, to.Y) - radius - corner.Y),
            Square(double.MaxNative(from.X, to.X) + radius - corner.X),
            Square(double.MaxNative(from.Y, to.Y) + radius - corner.Y));
    }

    /// <summary>Fills a list with the numbers of the squares in the box of a move.</summary>
    public List<int> Under(int move, List<int> numbers)
    {
        numbers.Clear();
        var box = BoxOf(move);
        for (var row = box.Top; row <= box.Bottom; row++)
        {
            for (var column = box.Left; column <= box.Right; column++)
                numbers.Add(NumberOf(column, row));
        }

        return numbers;
    }

    private int Square(double length) => double.ConvertToIntegerNative<int>(length * perUnit);
}
