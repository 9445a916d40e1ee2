namespace DistributedMapf.Generation;

/// <summary>Makes grids whose free cells are all connected.</summary>
internal sealed class MapGenerator
{
    private const double RandomDensity = 0.2;
    private const int RoomSide = 7;

    private readonly MapRecipe recipe;
    private readonly SeededRandom random;
    private readonly bool[] free;

    private MapGenerator(MapRecipe recipe)
    {
        this.recipe = recipe;
        random = new((ulong)recipe.Seed);
        free = new bool[recipe.Width * recipe.Height];
    }

    /// <exception cref="InputException">A setting is out of range, or the map is too small for its kind.</exception>
    public static Map Generate(MapRecipe recipe)
    {
        recipe.Check();
        var generator = new MapGenerator(recipe);
        generator.LayOut();
        generator.Scatter(recipe.Density ?? (recipe.Kind == MapKind.Random ? RandomDensity : 0));
        return generator.WithoutPockets();
    }

    private void LayOut()
    {
        switch (recipe.Kind)
        {
            case MapKind.Warehouse:
                LayOutWarehouse(recipe.Passage ?? 1);
                break;
            case MapKind.Maze:
                LayOutMaze(recipe.Passage ?? 1);
                break;
            case MapKind.Rooms:
                LayOutRooms(recipe.Passage ?? RoomSide);
                break;
            default:
                Array.Fill(free, true);
                break;
        }
    }

    private void LayOutWarehouse(int aisle)
    {
        Array.Fill(free, true);
        var pitchX = recipe.ShelfLength + aisle;
        var pitchY = recipe.ShelfDepth + aisle;
        var sideMargin = Math.Max(aisle, recipe.Width / 8);
        var columns = (recipe.Width - (2 * sideMargin) + aisle) / pitchX;
        var rows = (recipe.Height - aisle) / pitchY;
        if (columns < 1 || rows < 1)
            throw TooSmall("one shelf with aisles around it");

        // The shelves are centred on the map.
        var left = (recipe.Width - (columns * pitchX) + aisle) / 2;
        var top = (recipe.Height - (rows * pitchY) + aisle) / 2;
        for (var row = 0; row < rows; row++)
        {
            for (var column = 0; column < columns; column++)
            {
                Paint(
                    left + (column * pitchX),
                    top + (row * pitchY),
                    recipe.ShelfLength,
                    recipe.ShelfDepth,
                    open: false);
            }
        }
    }

    /// <summary>
    /// A depth-first walk over the junctions, which opens the wall to each one as it first gets there.
    /// </summary>
    private void LayOutMaze(int corridor)
    {
        var pitch = corridor + 1;
        var columns = (recipe.Width + 1) / pitch;
        var rows = (recipe.Height + 1) / pitch;
        if (columns < 1 || rows < 1)
            throw TooSmall("one corridor");
        (int X, int Y)[] directions = [(1, 0), (-1, 0), (0, 1), (0, -1)];
        Stack<(int X, int Y)> trail = new([(0, 0)]);
        Paint(0, 0, corridor, corridor, open: true);
        while (trail.TryPeek(out var here))
        {
            random.Shuffle(directions.AsSpan());
            var way = Array.FindIndex(directions, step => IsNew(here.X + step.X, here.Y + step.Y));
            if (way < 0)
            {
                trail.Pop();
                continue;
            }

            var (dx, dy) = directions[way];
            Paint(
                left: Math.Min(here.X, here.X + dx) * pitch,
                top: Math.Min(here.Y, here.Y + dy) * pitch,
                width: corridor + (Math.Abs(dx) * pitch),
                height: corridor + (Math.Abs(dy) * pitch),
                open: true);
            trail.Push((here.X + dx, here.Y + dy));
        }

        bool IsNew(int x, int y) =>
            (uint)x < columns && (uint)y < rows && !free[(y * pitch * recipe.Width) + (x * pitch)];
    }

    private void LayOutRooms(int side)
    {
        for (var top = 0; top < recipe.Height; top += side + 1)
        {
            for (var left = 0; left < recipe.Width; left += side + 1)
            {
                var width = Math.Min(side, recipe.Width - left);
                var height = Math.Min(side, recipe.Height - top);
                Paint(left, top, width, height, open: true);
                if (left > 0)
                    Paint(left - 1, top + random.Next(height), 1, 1, open: true);
                if (top > 0)
                    Paint(left + random.Next(width), top - 1, 1, 1, open: true);
            }
        }
    }

    private void Scatter(double density)
    {
        var floor = Enumerable.Range(0, free.Length).Where(cell => free[cell]).ToArray();
        random.Shuffle(floor.AsSpan());
        foreach (var cell in floor.AsSpan(0, (int)(density * floor.Length)))
            free[cell] = false;
    }

    /// <summary>Blocks every free cell that is cut off from the largest region.</summary>
    private Map WithoutPockets()
    {
        var map = Map.Grid(recipe.Width, recipe.Height, free);
        Array.Clear(free);
        foreach (var place in Regions.Largest(map).Select(map.PlaceOf))
            Paint(place.X, place.Y, 1, 1, open: true);
        return Map.Grid(recipe.Width, recipe.Height, free);
    }

    private void Paint(int left, int top, int width, int height, bool open)
    {
        for (var y = top; y < top + height; y++)
            free.AsSpan((y * recipe.Width) + left, width).Fill(open);
    }

    private InputException TooSmall(string content) =>
        new($"a map of {recipe.Width} x {recipe.Height} is too small for {content}");
}
