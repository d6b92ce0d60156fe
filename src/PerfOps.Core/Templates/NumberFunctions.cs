using System.Globalization;

namespace PerfOps.Templates;

/// <summary>Arithmetic. It is decimal, so that prices add up to what they should.</summary>
internal static class NumberFunctions
{
    private const int MaxDigits = 28;

    public static readonly TemplateFunction[] All =
    [
        Folding("add", (left, right) => left + right),
        Folding("sub", (left, right) => left - right),
        Folding("mul", (left, right) => left * right),
        Folding("div", (left, right) => left / right),
        Folding("mod", (left, right) => left % right),
        TemplateFunction.OfOne("floor", value => Plain(decimal.Floor(Number(value, "floor")))),
        new("round", 1, 2, "Give round a number, and the digits to keep, as in {{round price 2}}", Round),
    ];

    private static TemplateFunction Folding(string name, Func<decimal, decimal, decimal> combine) =>
        new(name, 2, TemplateFunction.Many, $"Give {name} two numbers or more, as in {{{{{name} n 2}}}}", arguments =>
        {
            var numbers = Array.ConvertAll(arguments, argument => argument.As(value => Number(value, name)));
            return scope => Fold(name, combine, numbers, scope);
        });

    private static object Fold(
        string name,
        Func<decimal, decimal, decimal> combine,
        Func<ITemplateContext, decimal>[] numbers,
        ITemplateContext scope
    )
    {
        try
        {
            var result = numbers[0](scope);
            foreach (var number in numbers.AsSpan(1))
            {
                result = combine(result, number(scope));
            }

            return Plain(result);
        }
        catch (ArithmeticException error)
        {
            throw new TemplateRenderException(
                error is DivideByZeroException ? $"The divisor of {name} is zero" : $"The result of {name} is too large"
            );
        }
    }

    private static Func<ITemplateContext, object?> Round(ValueLookup[] arguments)
    {
        static int Digits(object value) =>
            Number(value, "round") is >= 0 and <= MaxDigits and var digits && decimal.IsInteger(digits)
                ? (int)digits
                : throw new TemplateRenderException($"The digits that round keeps are from 0 to {MaxDigits}");

        var number = arguments[0].As(value => Number(value, "round"));
        var kept = arguments is [_, var stated] ? stated.As(Digits) : _ => 0;
        return scope => Plain(decimal.Round(number(scope), kept(scope), MidpointRounding.AwayFromZero));
    }

    private static decimal Number(object value, string function)
    {
        if (value is long whole)
        {
            return whole;
        }

        return decimal.TryParse(Escapes.None(value), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
            ? number
            : throw new TemplateRenderException($"A value for {function} is not a number");
    }

    private static object Plain(decimal number)
    {
        if (decimal.IsInteger(number) && number is >= long.MinValue and <= long.MaxValue)
        {
            return (long)number;
        }

        // Dividing by a one with the most decimals takes the zeros off the end.
        return new JsonText(Escapes.None(number / 1.0000000000000000000000000000m));
    }
}
