import java.io.*;
import java.lang.management.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.codegen.CodeGenerator;
import org.antlr.v4.runtime.*;
import org.antlr.v4.runtime.misc.ParseCancellationException;
import org.antlr.v4.runtime.tree.*;
import org.antlr.v4.tool.Grammar;
import org.antlr.v4.tool.LexerGrammar;

/**
 * Writes ANTLR's own trees. Each line of standard input is a job, with tabs between its fields: the
 * file to write, the start rule, the grammar files with `;` between them, and the inputs.
 *
 * <p>The file gets a line for each input: `refused`, `slow` past ten seconds, `prefix` if the start
 * rule ended before the input did, or the tree. That has `(rule`, `)` and `TOKEN:length`
 * with spaces between them, where a length counts bytes of UTF-8 and a token without a name is `'`.
 * If ANTLR refuses the grammar, it is empty.
 */
public class Reference {
    static final long MOST_NANOSECONDS = 10_000_000_000L;

    static class TooSlow extends RuntimeException {}

    public static void main(String[] arguments) throws Exception {
        List<String> jobs =
            new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8)).lines().toList();
        // ANTLR recurses on the nesting of its input.
        Thread thread = new Thread(null, () -> jobs.forEach(Reference::run), "trees", 1 << 29);
        thread.start();
        thread.join();
    }

    static void run(String job) {
        String[] fields = job.split("\t");
        try {
            Path output = Path.of(fields[0]), draft = Path.of(fields[0] + ".draft");
            Grammar[] grammars = load(fields[2].split(";"), Path.of(fields[0] + ".tokens"));
            StringBuilder trees = new StringBuilder();
            if (grammars != null) {
                Grammar grammar = grammars[1];
                LexerInterpreter lexer = grammars[0].createLexerInterpreter(CharStreams.fromString(""));
                ParserInterpreter parser = grammar.createParserInterpreter(new CommonTokenStream(lexer));
                for (int input = 3; input < fields.length; input++) {
                    lexer.setInputStream(CharStreams.fromFileName(fields[input]));
                    trees.append(parse(lexer, parser, grammar.getRule(fields[1]).index)).append('\n');
                }
            }
            Files.writeString(draft, trees);
            Files.move(draft, output, StandardCopyOption.REPLACE_EXISTING);
        } catch (IOException | RuntimeException fault) {
            System.err.println(fields[2] + ": " + fault);
        }
    }

    /** The lexer's grammar and the parser's. */
    static Grammar[] load(String[] files, Path vocabularies) throws IOException {
        Files.createDirectories(vocabularies);
        Tool tool = new Tool(new String[] {"-o", vocabularies.toString(), "-Xexact-output-dir", "-encoding", "UTF-8"});
        Grammar lexer = null, parser = null;
        for (boolean wantsLexer : new boolean[] {true, false}) {
            for (String file : files) {
                var syntax = tool.parseGrammar(file);
                if (syntax == null || syntax.hasErrors) return null;
                if (tool.createGrammar(syntax).isLexer() != wantsLexer) continue;
                Grammar grammar = tool.loadGrammar(file);
                if (tool.getNumErrors() > 0) return null;
                if (grammar instanceof LexerGrammar) {
                    CodeGenerator.create(grammar).writeVocabFile();
                    lexer = grammar;
                } else {
                    parser = grammar;
                }
            }
        }
        return parser == null ? null : new Grammar[] {lexer == null ? parser : lexer, parser};
    }

    static String parse(LexerInterpreter lexer, ParserInterpreter parser, int start) {
        ThreadMXBean clock = ManagementFactory.getThreadMXBean();
        long deadline = clock.getCurrentThreadCpuTime() + MOST_NANOSECONDS;
        CommonTokenStream tokens = new CommonTokenStream(lexer) {
            int count;

            @Override
            public void consume() {
                if (++count % 256 == 0 && clock.getCurrentThreadCpuTime() > deadline) throw new TooSlow();
                super.consume();
            }
        };
        parser.setInputStream(tokens);
        for (Recognizer<?, ?> recognizer : List.of(lexer, parser)) {
            recognizer.removeErrorListeners();
            recognizer.addErrorListener(new BaseErrorListener() {
                @Override
                public void syntaxError(
                        Recognizer<?, ?> from, Object symbol, int line, int column, String message,
                        RecognitionException cause) {
                    throw new ParseCancellationException(message);
                }
            });
        }
        try {
            ParseTree root = parser.parse(start);
            if (tokens.LA(1) != Token.EOF) return "prefix";
            StringBuilder tree = new StringBuilder();
            write(root, parser, tree);
            return tree.toString().trim();
        } catch (ParseCancellationException | EmptyStackException refusal) {
            return "refused";
        } catch (TooSlow slow) {
            return "slow";
        }
    }

    static void write(ParseTree node, Parser parser, StringBuilder tree) {
        if (node instanceof TerminalNode leaf) {
            Token token = leaf.getSymbol();
            if (token.getType() == Token.EOF) return;
            String name = parser.getVocabulary().getSymbolicName(token.getType());
            int length = token.getText().getBytes(StandardCharsets.UTF_8).length;
            tree.append(' ').append(name == null || name.startsWith("T__") ? "'" : name).append(':').append(length);
            return;
        }
        tree.append(" (").append(parser.getRuleNames()[((RuleContext) node).getRuleIndex()]);
        for (int child = 0; child < node.getChildCount(); child++) write(node.getChild(child), parser, tree);
        tree.append(" )");
    }
}
